"""A replaced file stays what it was to everyone who shares it."""

import errno
import os
import shutil
import struct

import pytest

from gscp_tui import InputError
from gscp_tui.formats.atomic import output_file

ACCESS, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"
ONE_MORE_USER = struct.pack("<I" + "HHi" * 5, 2, 1, 6, -1, 2, 6, 4321, 4, 4, -1, 16, 6, -1, 32, 0, -1)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan").write_text("the old plan")
    before = os.umask(0o022)
    yield tmp_path / "plan"
    os.umask(before)


def rewrite(path, text="new"):
    with output_file(path, overwrite=True) as file:
        file.write(text.encode())
    assert path.read_text() == text
    assert not list(path.parent.glob(".*"))


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except (AttributeError, OSError):
        pytest.skip("the file system lacks this attribute")


@pytest.mark.parametrize("mode", [0o664, 0o666, 0o600, 0o444, 0o2775])
def test_the_mode_is_kept_whatever_the_umask(path, mode):
    path.chmod(mode)
    rewrite(path)
    assert path.stat().st_mode & 0o7777 == mode


def test_the_owner_and_the_group_are_kept(path):
    groups = [4321] if os.geteuid() == 0 else [each for each in os.getgroups() if each != path.stat().st_gid]
    if not groups:
        pytest.skip("the user has one group only")
    wanted = os.geteuid() or 4321, groups[0]
    os.chown(path, *wanted)
    rewrite(path)
    assert (path.stat().st_uid, path.stat().st_gid) == wanted


def test_a_file_whose_like_cannot_be_made_is_written_in_place(path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    path.chmod(0o664)
    before = path.stat()
    monkeypatch.setattr(os, "fchmod", refuse)
    rewrite(path)
    assert (path.stat().st_ino, path.stat().st_mode) == (before.st_ino, before.st_mode)


@pytest.mark.parametrize("text", ["", "short", "longer than the old plan was"])
def test_hard_links_see_the_new_content(path, text):
    (link := path.with_name("link")).hardlink_to(path)
    rewrite(path, text)
    assert link.read_text() == text


def test_a_full_disk_leaves_a_linked_file_whole(path, monkeypatch):
    def fill(source, target):
        target.write(source.read(3))
        raise OSError(errno.ENOSPC, "No space left on device")

    path.with_name("link").hardlink_to(path)
    monkeypatch.setattr(shutil, "copyfileobj", fill)
    with pytest.raises(InputError, match="no space"):
        rewrite(path, "longer than the old plan was")
    assert path.read_text() == "the old plan"


@pytest.mark.parametrize(("name", "value"), [(ACCESS, ONE_MORE_USER), ("user.note", b"ours")])
def test_access_lists_and_attributes_are_kept(path, name, value):
    set_attribute(path, name, value)
    before = path.stat().st_mode
    rewrite(path)
    assert (os.getxattr(path, name), path.stat().st_mode) == (value, before)


def test_the_folder_s_default_list_lets_nobody_new_in(path):
    set_attribute(path.parent, DEFAULT, ONE_MORE_USER)
    rewrite(path)
    assert ACCESS not in os.listxattr(path)
