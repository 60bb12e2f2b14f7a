"""The steps of first start and of enrolment."""
