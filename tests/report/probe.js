// Uses the page as a reader would, and leaves what it saw in #probe.
addEventListener("load", async () => {
  const chart = document.getElementById("chart");
  const texts = (selector) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
  const pause = () => new Promise((resolve) => setTimeout(resolve, 200));
  await pause();
  const seen = {
    heading: texts("h1"),
    legend: texts("#legend button"),
    converters: texts("#converters .name"),
    lines: texts(".scatterlayer .trace").length,
    hovers: [],
  };
  for (const curveNumber of seen.legend.keys()) {
    Plotly.Fx.hover(chart, [{ curveNumber, pointNumber: 100 }]);
    await pause();
    seen.hovers.push(texts(".hovertext .line")[0]);
  }

  await Plotly.relayout(chart, { "xaxis.range": [10, 20] });
  seen.lastTimeRange = chart.layout.xaxis4.range;

  document.querySelector("#legend button").click();
  await pause();
  seen.linesOfFirst = texts(".scatterlayer .trace").length;
  seen.requests = performance.getEntriesByType("resource").map((entry) => entry.name);
  seen.overflows = document.documentElement.scrollWidth > innerWidth;

  const probe = Object.assign(document.createElement("pre"), { id: "probe" });
  probe.textContent = encodeURIComponent(JSON.stringify(seen));
  document.body.replaceChildren(probe);
});
