"""Results as JUnit XML: one test a claim, which fails where `check` would."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.checking.results import Result
from verify.report.diagnosis import diagnosis
from verify.report.figures.canvas import xml_text


def junit(results: Sequence[Result], failures: Mapping[str, Sequence[str]]) -> str:
    failed = str(sum(bool(failures.get(result.id)) for result in results))
    root = Element("testsuites")
    suite = SubElement(
        root, "testsuite", name="macverify", tests=str(len(results)), failures=failed, errors="0"
    )
    for result in results:
        case = SubElement(suite, "testcase", classname=xml_text(result.collection), name=result.id)
        if reasons := failures.get(result.id):
            SubElement(case, "failure", message=xml_text("; ".join(reasons))).text = xml_text(
                "\n".join(diagnosis(result))
            )
        SubElement(case, "system-out").text = xml_text(f"{result.verdict} ({result.scope}): {result.title}")
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"
