"""Results as a notebook shows them."""

from collections.abc import Mapping, Sequence

TEMPLATE = """\
<p><b>{{ caption }}</b></p><table>
<thead><tr>{% for name in names %}<th>{{ name }}</th>{% endfor %}</tr></thead><tbody>
{% for line in lines %}<tr>{% for name in names %}<td>{{ line.get(name, "-") }}</td>{% endfor %}</tr>{% endfor %}
</tbody></table>{% if remarks %}<ul>{% for remark in remarks %}<li>{{ remark }}</li>{% endfor %}</ul>{% endif %}"""


def grid(caption: str, lines: Sequence[Mapping[str, str]], remarks: Sequence[str]) -> str:
    from jinja2 import Template  # It is imported late, so that a compute rank never loads it.

    names = list(dict.fromkeys(name for line in lines for name in line))
    return Template(TEMPLATE, autoescape=True).render(caption=caption, names=names, lines=lines, remarks=remarks)
