addEventListener('message', async ({ data }) => {
  if (data.toWallet) postMessage({ fromWallet: await chrome.runtime.sendMessage(data.toWallet) })
})
