// Draws the chart, and lets the legend's buttons pick the converters that it shows.
(() => {
  const chart = document.getElementById("chart");
  const buttons = [...document.querySelectorAll("#legend button")];
  const showAll = document.getElementById("show-all");
  const data = draw(chart);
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
