// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

interface ModuleHost {
    function execTransactionFromModule(address to, uint256 value, bytes calldata data, uint8 operation) external returns (bool);
}

/// A module that adds an owner to the Safe that calls it, at a threshold of 1.
contract OwnerAdder {
    function poke(address owner) external {
        bytes memory data = abi.encodeWithSignature("addOwnerWithThreshold(address,uint256)", owner, 1);
        ModuleHost(msg.sender).execTransactionFromModule(msg.sender, 0, data, 0);
    }
}
