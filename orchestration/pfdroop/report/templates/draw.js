// Draws a chart from the JSON that follows its element, and returns the traces.
function draw(chart) {
  const { data, layout, time } = JSON.parse(chart.nextElementSibling.textContent);
  for (const trace of data) trace.x ??= time;
  Plotly.newPlot(chart, data, layout, {
    responsive: true,
    displaylogo: false,
    doubleClick: "autosize",
    showTips: false,
    // Listed in full, because Plotly's default set has a button that uploads the data.
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]],
  });
  return data;
}
