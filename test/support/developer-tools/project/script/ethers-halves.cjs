const { JsonRpcProvider } = require('ethers')

async function main() {
  const provider = new JsonRpcProvider(process.env.RPC_URL, undefined, { pollingInterval: 100 })
  const signer = await provider.getSigner()
  const paid = []
  let sent
  for (let turn = 0; turn < 3; turn++) {
    sent = await signer.sendTransaction({ to: process.env.PAYEE, value: (await provider.getBalance(signer)) / 2n })
    await sent.wait()
    paid.push(await provider.getBalance(process.env.PAYEE))
  }
  console.log(paid.join(' '))
  await sent.wait(3, 20_000)
}

main()
