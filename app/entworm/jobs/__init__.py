"""From text to points."""

from entworm.aliases import keep_children

keep_children(__name__)
