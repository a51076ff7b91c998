// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// The part of ENS that resolves a name: a registry that is its own resolver.
contract Names {
    mapping(bytes32 => address) records;

    function set(bytes32 node, address target) external { records[node] = target; }
    function resolver(bytes32 node) external view returns (address) { return records[node] == address(0) ? address(0) : address(this); }
    function addr(bytes32 node) external view returns (address) { return records[node]; }
}

/// Each name has the same address on every chain (ENSIP-11).
contract NamesEverywhere is Names {
    function addr(bytes32 node, uint256) external view returns (bytes memory) { return abi.encodePacked(records[node]); }
}
