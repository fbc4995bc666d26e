<?xml version='1.0' encoding='utf-8'?>
<testsuites>
  <testsuite name="macverify" tests="1" failures="1" errors="0">
    <testcase classname="draft.py" name="left">
      <failure message="left is refuted">left: the claim is false. With i = 0, a = 0:
    x = 1, count = 1
  1 ≤ 0 is false</failure>
      <system-out>refuted (line): Every agent is left of a.</system-out>
    </testcase>
  </testsuite>
</testsuites>
