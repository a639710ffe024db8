"""Results as files."""

from rspcore.exports.formats import SUFFIXES, check_export, export, export_bytes, suffixes_for
