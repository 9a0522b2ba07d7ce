"""TEMPORARY re-exports."""

from icemill.files import check_writable as check_writable
from icemill.files import make_folder as make_folder
from icemill.files import write_file as write_file
from icemill.files import write_folder as write_folder
