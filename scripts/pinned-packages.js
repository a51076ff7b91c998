import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root, run } from './tools.js'

// Tests need only some bytecode from these. As dependencies they would bring compilers, and other licences, along.
const PACKAGES = {
  '@gnosis.pm/safe-contracts@1.0.0': {
    sha512: 'IT40DhKr1tAWRcSTpZ0wRfC9thrHzNzHzaPBQHP0Jq8fLVj+MIrRxY1adBZUppQ4W58XXnK0K/qj7IbyyigHlA==',
    paths: ['build/contracts'],
  },
  '@gnosis.pm/safe-contracts@1.1.1': {
    sha512: 'NT+7JtNym5I6wEKVuhEZ+Ush9ZTtJfLEeQ7SwQTKGgjG9Ww3uMVOPMlufifOyhZyDX/Aakxj0jEKwkuqONHAxA==',
    paths: ['build/contracts'],
  },
  '@gnosis.pm/zodiac@4.0.3': {
    sha512: 'yliHytBRlb4wNkeiYsaaAvYZC5VwiUBVfJ+HLEmjnWPG2EHB5tvAOUboDU7XvSQ4GUJAz8h2YUrph0XkH+/xfA==',
    paths: ['dist/cjs/initData', 'dist/cjs/abi'],
  },
  '@uniswap/v2-core@1.0.1': {
    sha512: 'MtybtkUPSyysqLY2U210NBDeCHX+ltHt3oADGdjqoThZaFRDKwM6k1Nb3F0A3hk5hwuQvytFWhrWHOEq6nVJ8Q==',
    paths: ['build/UniswapV2Factory.json'],
  },
  '@uniswap/v2-periphery@1.1.0-beta.0': {
    sha512: '6dkwAMKza8nzqYiXEr2D86dgW3TTavUvCR0w2Tu33bAbM8Ah43LKAzH7oKKPRT5VJQaMi1jtkGs1E8JPor1n5g==',
    paths: ['build/UniswapV2Router02.json', 'build/WETH9.json'],
  },
  '@uniswap/v3-core@1.0.1': {
    sha512: '7pVk4hEm00j9tc71Y9+ssYpO6ytkeI0y7WE9P6UcmNzhxPePwyAxImuhVsTqWK9YFvzgtvzJHi64pBl4jUzKMQ==',
    paths: ['artifacts/contracts'],
  },
  '@uniswap/v3-periphery@1.4.4': {
    sha512: 'S4+m+wh8HbWSO3DKk4LwUCPZJTpCugIsHrWR86m/OrUyvSqGDTXKFfc2sMuGXCZrD1ZqO3rhQsKgdWg3Hbb2Kw==',
    paths: ['artifacts/contracts'],
  },
  '@uniswap/swap-router-contracts@1.3.1': {
    sha512: 'mh/YNbwKb7Mut96VuEtL+Z5bRe0xVIbjjiryn+iMMrK2sFKhR4duk/86mEz0UO5gSx4pQIw9G5276P5heY/7Rg==',
    paths: ['artifacts/contracts'],
  },
  '@uniswap/universal-router@2.1.0': {
    sha512: 'rt18RUsZd9xDfyVfIONJo+TEQ8w+olOYxu9+A1g4Thil1R7IMa+8mnyVQjdLPK2REhejScDwjYbOGpeaAce0hg==',
    paths: ['artifacts/contracts/UniversalRouter.sol'],
  },
  '@uniswap/v4-periphery@1.0.3': {
    sha512: 'JxLL0Djv9XcMvI2PatEnWrCrxuEaYNVhHxstndBOP+aJfh1XLg5ec8SDZ0xyoVfg2ElJTvuKpBgnu90bNValsg==',
    paths: ['lib/permit2/test/utils/DeployPermit2.sol'],
  },
  '@cowprotocol/contracts@1.8.0': {
    sha512: 'rMEHo1UBB6k4kRoWejHZNGggg6IBVt7vAd8x0FhEvjxhbq3zlAex61f9HpAcDExJNuvfwwDjsOc/7UGztCzhSw==',
    paths: ['deployments/mainnet/GPv2Settlement.json'],
  },
  '@opensea/seaport-js@4.3.0': {
    sha512: 'rRUiqMX9Dqo7bj+UYRZtO5mOZeRTfFQpCan21qgWCWDNno+PV7KYHsGJCWsxJc5ga84+o60uAxPP6achZE6C3g==',
    paths: ['src/artifacts/seaport/contracts'],
  },
}

// Not in node_modules, which every install empties.
const folderOf = (spec) => join(root, '.cache', 'packages', spec.slice(1).replace('/', '-'))

/** The text of a file in one of the packages. None of their code is run. */
export const readPinned = (spec, path) => readFileSync(join(folderOf(spec), 'package', path), 'utf8')

export function fetchPinnedPackages() {
  for (const [spec, { sha512, paths }] of Object.entries(PACKAGES)) {
    const cwd = folderOf(spec)
    const [marker, wanted] = [join(cwd, 'unpacked'), JSON.stringify({ sha512, paths })]
    if (existsSync(marker) && readFileSync(marker, 'utf8') === wanted) continue
    const archive = `${spec.slice(1).replace(/[/@]/g, '-')}.tgz`
    mkdirSync(cwd, { recursive: true })
    npm(['pack', '--silent', spec], { cwd })
    const actual = createHash('sha512')
      .update(readFileSync(join(cwd, archive)))
      .digest('base64')
    if (actual !== sha512) throw new Error(`${archive} does not have the pinned hash`)
    run('tar', ['-xzf', archive, ...paths.map((path) => `package/${path}`)], { cwd })
    writeFileSync(marker, wanted)
  }
}
