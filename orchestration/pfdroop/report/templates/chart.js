// Draws the chart, and lets the legend's buttons pick the converters that it shows.
(() => {
  const chart = document.getElementById("chart");
  const buttons = [...document.querySelectorAll("#legend button")];
  const showAll = document.getElementById("show-all");
  const { data, layout, time } = JSON.parse(document.getElementById("chart-data").textContent);
  const picked = new Set();

  function isVisible({ meta }) {
    if (meta.converter === null) return true;
    return picked.size ? picked.has(meta.converter) : !meta.onRequest;
  }

  function showPicked() {
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", picked.has(index)));
    showAll.hidden = !picked.size;
    Plotly.restyle(chart, { visible: data.map(isVisible) });
  }

  for (const trace of data) trace.x ??= time;
  Plotly.newPlot(chart, data, layout, {
    responsive: true,
    displaylogo: false,
    doubleClick: "autosize",
    showTips: false,
    // Listed in full, because Plotly's default set has a button that uploads the data.
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]],
  });

  buttons.forEach((button, index) =>
    button.addEventListener("click", () => {
      if (!picked.delete(index)) picked.add(index);
      showPicked();
    }),
  );
  showAll.addEventListener("click", () => {
    picked.clear();
    showPicked();
  });
})();
