// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

contract Staking { function stake(uint256) external {} }
contract Voting { function vote(bool) external {} }

function forward(address target) {
    assembly {
        calldatacopy(0, 0, calldatasize())
        let ok := delegatecall(gas(), target, 0, calldatasize(), 0, 0)
        returndatacopy(0, 0, returndatasize())
        if iszero(ok) { revert(0, returndatasize()) }
        return(0, returndatasize())
    }
}

contract Diamond {
    mapping(bytes4 => address) public facetAddress;
    address[] facets;

    constructor(address staking, address voting) {
        facetAddress[Staking.stake.selector] = staking;
        facetAddress[Voting.vote.selector] = voting;
        facets = [staking, voting];
    }

    function facetAddresses() external view returns (address[] memory) { return facets; }
    fallback() external { forward(facetAddress[msg.sig]); }
}

/// Names an implementation, and does not run it.
contract Beacon {
    address public implementation;

    constructor(address target) { implementation = target; }
}

contract Erc897Proxy is Beacon {
    constructor(address target) Beacon(target) {}
    fallback() external { forward(implementation); }
}

/// Stands for ENS's registry, a resolver and the universal resolver. One name is on chain, one off, and no other exists.
contract OffchainNames {
    error OffchainLookup(address sender, string[] urls, bytes callData, bytes4 callback, bytes extraData);
    error ResolverNotFound(bytes name);

    bytes32 onChain;
    bytes32 offChain;
    string[] urls;

    function set(bytes32 on, bytes32 off, string calldata url) external { (onChain, offChain) = (on, off); urls.push(url); }
    function resolver(bytes32) external view returns (address) { return address(this); }

    function addr(bytes32 node) public view returns (address) {
        if (node == offChain) revert OffchainLookup(address(this), urls, msg.data, msg.sig, "");
        if (node != onChain) revert ResolverNotFound("");
        return address(0x5afe5afe);
    }

    function resolve(bytes calldata, bytes calldata data) external view returns (bytes memory, address) {
        return (abi.encode(addr(bytes32(data[4:36]))), address(this));
    }
}
