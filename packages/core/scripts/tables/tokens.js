export const TOKEN_SOURCES = []

export async function writeTokenTable() {}
