"""The report as one HTML page that needs no other file and no network."""

from base64 import b64encode
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from importlib.metadata import version

from rspcore.paper.findings import Claim, Experiment, Listing, Picture
from rspcore.results.wording import unbroken

_STYLE = """
body { margin: 0 auto; padding: 2.5rem 1.25rem 4rem; max-width: 68rem; color: #1c2330; background: #fff;
  font: 16px/1.55 system-ui, sans-serif; }
h1 { font-size: 2rem; line-height: 1.2; margin: 0 0 .75rem; }
h2 { margin: 3.5rem 0 .5rem; padding-top: 1.25rem; border-top: 2px solid #1c2330; }
p { max-width: 50rem; }
a { color: #14508f; }
figure { margin: 2rem 0; overflow-x: auto; }
img { display: block; max-width: 100%; }
figcaption, small, footer { color: #5d6675; font-size: .875rem; }
figcaption { margin-top: .5rem; }
small { display: block; margin-top: .25rem; }
footer { margin-top: 3rem; }
table { width: 100%; border-collapse: collapse; font-size: .925rem; font-variant-numeric: tabular-nums; }
th, td { padding: .4rem 1rem .4rem 0; border-bottom: 1px solid #d5d9e0; text-align: left; vertical-align: top;
  white-space: pre-line; }
th { color: #5d6675; font-size: .8rem; }
.claims td { padding-block: .7rem; }
.claims td:first-child { width: 40%; }
.claims td:last-child { width: 9.5rem; padding-right: 0; }
.verdict { padding: .15rem .6rem; border-radius: 1rem; font-size: .825rem; font-weight: 600;
  white-space: nowrap; background: #e9ebef; }
.reproduced { background: #d9f0e1; color: #14532d; }
.partly { background: #fdeec8; color: #713f12; }
.not { background: #fbdcd9; color: #8a1c12; }
@media print { figure, tr { break-inside: avoid; } h2 { break-after: avoid; } }
"""


def render(experiments: Sequence[Experiment]) -> str:
    """The whole page."""
    overview = [
        [f'<a href="#experiment-{n}">{n}. {escape(experiment.title)}</a>', _tally(experiment.claims)]
        for n, experiment in enumerate(experiments, start=1)
    ]
    sections = "\n".join(_section(n, experiment) for n, experiment in enumerate(experiments, start=1))
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>The RSP betweenness paper, run again</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>The RSP betweenness paper, run again</h1>
<p>The four experiments of Kivimäki, Lebichot, Saramäki and Saerens,
<a href="https://doi.org/10.1038/srep19668">Two betweenness centrality measures based on Randomized Shortest
Paths</a>, Scientific Reports 6, 19668 (2016). Every figure and verdict here was computed in this run. The
claims are in our words; where the paper argues from a picture, the numerical test is ours too.</p>
<figure>{_table(["Experiment", "Claims"], overview)}</figure>
{sections}
<footer>Made by <code>rsp paper</code>, rsp-dashboard {version("rsp-dashboard")}. The Manhattan data
(© OpenStreetMap contributors, ODbL) and the Wikipedia data come from the authors' repository,
github.com/ikivimak/RSP-betweenness.</footer>
</body>
</html>
"""


def _section(number: int, experiment: Experiment) -> str:
    claims = [
        [
            f"{escape(claim.statement)}<small>Test: {escape(claim.test)}</small>",
            escape(unbroken(claim.measured)),
            _badge(claim.verdict, claim.verdict),
        ]
        for claim in experiment.claims
    ]
    return (
        f'<h2 id="experiment-{number}">{number}. {escape(experiment.title)}</h2>\n'
        f"<p>{escape(experiment.setup)}</p>\n"
        f'<figure class="claims">{_table(["The paper claims", "We measured", "Verdict"], claims)}</figure>\n'
        + "\n".join(map(_exhibit, experiment.exhibits))
    )


def _exhibit(exhibit: Picture | Listing) -> str:
    caption = escape(exhibit.caption)
    if isinstance(exhibit, Picture):
        body = f'<img alt="{caption}" src="data:image/png;base64,{b64encode(exhibit.png).decode()}">'
    else:
        body = _table(exhibit.header, [map(escape, row) for row in exhibit.rows])
    return f"<figure>{body}<figcaption>{caption}</figcaption></figure>"


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """The header is text; the cells are HTML already."""
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "\n".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def _tally(claims: Iterable[Claim]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    return " ".join(_badge(verdict, f"{count} {verdict.lower()}") for verdict, count in counts.items())


def _badge(verdict: str, text: str) -> str:
    return f'<span class="verdict {verdict.split()[0].lower()}">{text}</span>'
