export default ({ readouts }) => {
  // Stored only as the page goes, so that a duplicated tab does not take the run from this one.
  const earlier = JSON.parse(sessionStorage.getItem("faco"));
  sessionStorage.removeItem("faco");
  const [ticket] = readouts.tags;
  addEventListener("pagehide", () => sessionStorage.setItem("faco", JSON.stringify({ ticket, link: location.search })));
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  readouts.claims = earlier?.link === location.search ? earlier.ticket : "";

  const bokehScript = document.querySelector("script[src*=bokeh]").src;
  const retry = async () => {
    const answer = await fetch(bokehScript, { method: "HEAD", cache: "no-store" }).catch(() => null);
    answer?.ok ? location.reload() : setTimeout(retry, 2000);
  };
  readouts.document.on_event("connection_lost", () => {
    document.getElementById("disconnected").hidden = false;
    setTimeout(retry, 500);
  });
};
