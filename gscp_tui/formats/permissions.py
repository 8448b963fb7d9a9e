"""Gives a new file the owner, group, mode and access control list of the file that it is to replace."""

import os
import stat
from pathlib import Path

_ACCESS_LIST = "system.posix_acl_access"


def copy_permissions(old: Path, new: int) -> bool:
    """To the open file ``new``. False if the system refuses, as for a file that someone else owns."""
    wanted, found = old.stat(), os.fstat(new)
    try:
        if (found.st_uid, found.st_gid) != (wanted.st_uid, wanted.st_gid):
            os.fchown(new, wanted.st_uid, wanted.st_gid)
        _copy_attributes(old, new)
        if os.fstat(new).st_mode != wanted.st_mode:  # last, since the other two can change it
            os.fchmod(new, stat.S_IMODE(wanted.st_mode))
    except OSError:
        return False
    return True


def _copy_attributes(old: Path, new: int) -> None:
    """Linux keeps the access control list in an extended attribute."""
    names = _attributes(old)
    if _ACCESS_LIST in _attributes(new) and _ACCESS_LIST not in names:  # the folder's default
        os.removexattr(new, _ACCESS_LIST)
    for name in names:
        try:
            os.setxattr(new, name, os.getxattr(old, name))
        except OSError:
            if not name.startswith("security."):  # labels that the system itself gives
                raise


def _attributes(file: Path | int) -> list[str]:
    try:
        return os.listxattr(file)
    except (AttributeError, OSError):  # the system or the file system has none
        return []
