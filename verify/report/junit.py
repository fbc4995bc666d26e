"""Results as JUnit XML: one test a claim, which fails where `check` would."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.checking.results import Result
from verify.report.diagnosis import diagnosis
from verify.report.figures.canvas import xml_text
from verify.runtime.ownership import Kind, matching

JUNIT = Kind(
    "a JUnit file", "--junit", matching(r'<\?xml[^>]*> <testsuites> <testsuite name="macverify" tests')
)


def junit(results: Sequence[Result], failures: Mapping[str, Sequence[str]]) -> str:
    """A failure that has no result, as of a claim that has vanished, is a test too."""
    by_id = {result.id: result for result in results}
    ids = list(dict.fromkeys([*by_id, *failures]))
    failed = str(sum(map(bool, failures.values())))
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name="macverify", tests=str(len(ids)), failures=failed, errors="0")
    for id in ids:
        result = by_id.get(id)
        paper = result.collection if result else "baseline"
        case = SubElement(suite, "testcase", classname=xml_text(paper), name=xml_text(id))
        if reasons := failures.get(id):
            SubElement(case, "failure", message=xml_text("; ".join(reasons))).text = xml_text(
                "\n".join(diagnosis(result) if result else ())
            )
        if result:
            summary = f"{result.verdict} ({result.scope}): {result.title}"
            SubElement(case, "system-out").text = xml_text(summary)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
