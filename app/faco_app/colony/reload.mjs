export default ({ channel }) => {
  // Stored only as the page goes, so that a duplicated tab does not take the run from this one.
  const earlier = JSON.parse(sessionStorage.getItem("faco"));
  sessionStorage.removeItem("faco");
  // Older tokens are kept too, in case a load ended before its claim reached the server.
  const tokens = earlier?.link === location.search ? (earlier.tokens ?? []) : [];
  const stored = { tokens: [...tokens, ...channel.tags].slice(-20), link: location.search };
  addEventListener("pagehide", () => sessionStorage.setItem("faco", JSON.stringify(stored)));
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  channel.earlier_tokens = tokens.join(" ");

  const bokehScript = document.querySelector("script[src*=bokeh]").src;
  const retry = async () => {
    const answer = await fetch(bokehScript, { method: "HEAD", cache: "no-store" }).catch(() => null);
    answer?.ok ? location.reload() : setTimeout(retry, 2000);
  };
  channel.document.on_event("connection_lost", () => {
    document.getElementById("disconnected").hidden = false;
    setTimeout(retry, 500);
  });
};
