export const SIGNATURE_SOURCES = []

export async function writeSignatureTable() {}
