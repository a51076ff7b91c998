// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

interface Factory {
    function createProxyWithNonce(address, bytes calldata, uint256) external returns (address);
    function createProxyWithNonceL2(address, bytes calldata, uint256) external returns (address);
}

contract Relayer {
    /// As an ERC-4337 entry point takes it: the factory's address, and then the call.
    function create(bytes[] calldata initCodes) external {
        for (uint256 i; i < initCodes.length; i++) {
            (bool ok,) = address(bytes20(initCodes[i][:20])).call(initCodes[i][20:]);
            require(ok);
        }
    }

    /// The factory's call is nowhere in this one's calldata.
    function build(Factory factory, address singleton, bytes calldata initializer, uint256 salt, bool logs) external {
        if (logs) factory.createProxyWithNonceL2(singleton, initializer, salt);
        else factory.createProxyWithNonce(singleton, initializer, salt);
    }

    fallback() external {}
}
