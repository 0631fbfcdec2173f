// Needed with Bokeh 3.9 and 3.10. At each paint they write the style sheet of every renderer again, and look for CSS
// variables, which faco never sets. Each time, the browser must work out the page's styles anew.
if (window.Bokeh) {
  const sheet = Bokeh.require("core/dom").InlineStyleSheet.prototype;
  const write = sheet._update;
  sheet._update = function (css) {
    if (css !== this.css) write.call(this, css);
  };
  Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => "";
}
