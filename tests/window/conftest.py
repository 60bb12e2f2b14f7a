from support.user import sit_down, user

__all__ = ["sit_down", "user"]
