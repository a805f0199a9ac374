"""A table as CSV, tab-separated text, HTML or LaTeX."""

import html
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence

from gmcal.files.exports.table import ABSENT, Block, Cell, Formula, Number, Table, one_line

_SCRIPT = re.compile(r"([_^])\{(.*?)\}")
_VARIABLE = re.compile(r"([A-Za-z])(?=[_^]\{)")
_POWER = re.compile(r"e([-+])0*(\d+)")
_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi "
    "πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi "
    "ΣSigma ΦPhi ΨPsi ΩOmega ±pm ×times ·cdot"
)
_LATEX = {
    **{word[0]: f"$\\{word[1:]}$" for word in _GREEK.split()},
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    # After the \\ that ends a row, [ and * would be taken for its arguments.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"\\textsubscript{{{unicodedata.normalize('NFKC', sign)}}}" for sign in "₀₁₂₃₄₅₆₇₈₉"},
    **{
        sign: f"\\textsuperscript{{{unicodedata.normalize('NFKC', sign)}}}" for sign in "⁰¹²³⁴⁵⁶⁷⁸⁹"
    },
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "−": "$-$",
    "–": "--",
    "′": "$'$",
}


def as_text(text: str) -> str:
    """A spreadsheet would take a cell that starts with one of these for a formula."""
    return "'" + text if re.match(r'[\s"]*[-=+@]', text) else text


def delimited(text: str, separator: str) -> str:
    """A cell of text. Quoted, as a spreadsheet may cut at commas or semicolons in any file."""
    text = as_text(one_line(text))
    needs_quotes = bool(text) and (separator != "\t" or '"' in text or ";" in text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def as_csv(table: Table, separator: str = ",", decimal_mark: str = ".") -> str:
    """Standard errors get columns of their own, so that every number stays a number."""

    def cell(one: Cell) -> str:
        if isinstance(one, Number):
            return one.digits.replace(".", decimal_mark)
        return delimited(_plain(one), separator)

    parts = (
        "".join(separator.join(map(cell, row)) + "\n" for row in _flat_rows(block))
        for block in table.blocks
    )
    return "\n".join(parts)


def _plain(cell: Cell) -> str:
    if isinstance(cell, Number):
        return cell.digits
    return _SCRIPT.sub(r"\2", cell.text) if isinstance(cell, Formula) else cell


def _flat_rows(block: Block) -> Iterator[Sequence[Cell]]:
    def error(cell: Cell) -> Cell:
        return Number(cell.error) if isinstance(cell, Number) and cell.error else ""

    columns = range(len(block.headings))
    with_errors = [k for k in columns if any(error(row[k]) for row in block.rows)]
    yield [block.caption]
    yield [*block.headings, *(f"SE of {_plain(block.headings[k])}" for k in with_errors)]
    yield from ([*row, *(error(row[k]) for k in with_errors)] for row in block.rows)
    yield from ([note] for note in block.notes)


def _set(cell: Cell, escape: Callable[[str], str], marks: dict[str, str]) -> str:
    """`marks` has the format's way to write a subscript, a superscript and a variable."""
    if isinstance(cell, str):
        return escape(one_line(cell))
    if isinstance(cell, Number):
        error = "?" if cell.error == ABSENT else cell.error
        text = f"{cell.digits} ± {error}" if error else cell.digits
        text = _POWER.sub(lambda m: f"×10^{{{m[1].strip('+')}{m[2]}}}", text)
        cell = Formula(text.replace("-", "−"))
    pieces = re.split(r"([_^/])\{(.*?)\}", _VARIABLE.sub(r"/{\1}", cell.text))
    scripts = zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True)
    return escape(pieces[0]) + "".join(
        marks[mark] % escape(script) + escape(rest) for mark, script, rest in scripts
    )


def _html(cell: Cell) -> str:
    return _set(cell, html.escape, {"_": "<sub>%s</sub>", "^": "<sup>%s</sup>", "/": "<i>%s</i>"})


def _latex(cell: Cell) -> str:
    def escape(text: str) -> str:
        # Two hyphens would be set as a dash.
        return "".join(_LATEX.get(sign, sign) for sign in re.sub("-(?=-)", "-\0", text))

    marks = {"_": r"\textsubscript{%s}", "^": r"\textsuperscript{%s}", "/": r"\textit{%s}"}
    return _set(cell, escape, marks).replace("\0", "{}")


def as_html(table: Table) -> str:
    """Each cell carries its own style, as Word keeps little else of what is pasted."""
    lines = ["<!DOCTYPE html>", '<html><head><meta charset="utf-8"></head><body>']
    for block in table.blocks:
        lines += [
            f"<p>{_html(block.caption)}</p>",
            '<table cellspacing="0" cellpadding="4" style="border-collapse:collapse">',
        ]
        for place, row in enumerate([block.headings, *block.rows]):
            tag = "td" if place else "th"
            style = "white-space:nowrap" + ";border-top:1px solid gray" * (place == 0)
            style += ";border-bottom:1px solid gray" * (place in (0, len(block.rows)))
            cells = (
                f'<{tag} align="{"right" if block.is_numeric(k) else "left"}" style="{style}">'
                f"{_html(cell)}</{tag}>"
                for k, cell in enumerate(row)
            )
            lines.append(f"<tr>{''.join(cells)}</tr>")
        lines.append("</table>")
        if block.notes:
            lines.append(f"<p>{'<br>'.join(map(_html, block.notes))}</p>")
    return "\n".join([*lines, "</body></html>", ""])


def as_latex(table: Table) -> str:
    """Floats to \\input, which need no package."""
    lines = []
    for block in table.blocks:
        columns = "".join("lr"[block.is_numeric(k)] for k in range(len(block.headings)))
        head, *body = (" & ".join(map(_latex, r)) + r" \\" for r in (block.headings, *block.rows))
        lines += [
            r"\begin{table}",
            f"\\caption{{{_latex(block.caption)}}}",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            f"\\begin{{tabular}}{{{columns}}}",
            *(r"\hline", head, r"\hline", *body, r"\hline"),
            r"\end{tabular}\par\smallskip\raggedright",
            *(_latex(note) + r"\par" for note in block.notes),
            r"\end{table}",
            "",
        ]
    return "\n".join(lines)
