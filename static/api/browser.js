const browser = document.getElementById("api-browser");

SwaggerUIBundle({
  domNode: browser,
  url: browser.dataset.schema,
  validatorUrl: null,
  defaultModelsExpandDepth: -1,
  filter: true,
  syntaxHighlight: false,
  // The page has its own heading, and the reader is signed in already.
  plugins: [() => ({ components: { InfoContainer: () => null, authorizeOperationBtn: () => null } })],
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = browser.dataset.csrf;
    return request;
  },
});
