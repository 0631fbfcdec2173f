// The server knows a link's query, but only the browser knows by which address it was reached.
for (const field of document.querySelectorAll("textarea[id$=-link]")) {
  Object.defineProperty(field, "query", {
    set(query) {
      this.value = query && `${location.origin}${location.pathname}${query}`;
    },
  });
}
