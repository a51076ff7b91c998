// The wallet itself runs in the test's process, where a test can play its user.
chrome.runtime.onMessage.addListener((request, { origin }, respond) => {
  fetch(process.env.WALLET_URL, { method: 'POST', body: JSON.stringify({ ...request, origin }) })
    .then((response) => response.json())
    .then(respond)
  return true
})
