import {
  type AbiParameter,
  type DecodeAbiParametersReturnType,
  decodeAbiParameters,
  type Hex,
  type ParseAbiParameters,
  parseAbiParameters,
} from 'viem'

type Decoded<P extends string> =
  ParseAbiParameters<P> extends infer Parsed extends readonly AbiParameter[]
    ? DecodeAbiParametersReturnType<Parsed>
    : never

/** For arguments that a call carries as bytes. `undefined` if the bytes are too few, or point outside themselves. */
export function tryDecode<const P extends string>(parameters: P, data: Hex): Decoded<P> | undefined {
  try {
    return decodeAbiParameters(parseAbiParameters(parameters as string), data) as Decoded<P>
  } catch {
    return undefined
  }
}
