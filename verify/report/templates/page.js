// Without this script every row shows and every link works; it adds the search, the filter and the folding.
const [search, verdict, count] = ["+search", "+verdict", "+count"].map((id) => document.getElementById(id));

function refresh() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const filtering = words.length > 0 || verdict.value !== "";
  let shown = 0;
  for (const group of document.querySelectorAll(".claims tbody")) {
    const open = group.querySelector("button")?.ariaExpanded === "true";
    for (const row of group.rows) {
      const text = row.textContent.toLowerCase();
      const matches = words.every((word) => text.includes(word)) && [row.dataset.verdict, ""].includes(verdict.value);
      row.hidden = filtering ? !(matches && row.dataset.verdict) : row.className === "part" && !open;
      shown += !row.hidden;
    }
  }
  for (const button of document.querySelectorAll(".claims button")) button.hidden = filtering;
  count.value = filtering ? `${shown} found` : "";
}

function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.tagName === "DETAILS") target.open = true;
}

for (const button of document.querySelectorAll(".claims button")) {
  button.addEventListener("click", () => {
    button.ariaExpanded = String(button.ariaExpanded !== "true");
    refresh();
  });
}
search.form.hidden = false;
search.form.addEventListener("input", refresh);
search.form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("hashchange", reveal);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((part) => (part.open = true)));
refresh();
reveal();
