// The server knows the link's query, but only the browser knows by which address it was reached.
Object.defineProperty(document.getElementById("compare-link"), "query", {
  set(query) {
    this.value = query && `${location.origin}${location.pathname}${query}`;
  },
});
