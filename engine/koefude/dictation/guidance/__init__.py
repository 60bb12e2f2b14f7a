"""The guide, which leads through first start and enrolment, and its steps."""
