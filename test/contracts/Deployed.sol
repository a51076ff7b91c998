// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

contract OwnedByArgument {
    address public owner;
    string public label;

    // It is the caller's for a moment, as with Ownable.
    constructor(address first, string memory name) payable {
        owner = msg.sender;
        owner = first;
        label = name;
    }

    function rename(string calldata name) external {
        require(msg.sender == owner, "not the owner");
        label = name;
    }
}

contract OwnedByCaller {
    address public owner = msg.sender;
}

contract ImmutableCaller {
    address public immutable admin = msg.sender;
}

contract MintsToCaller {
    mapping(address => uint256) public balanceOf;

    constructor() {
        balanceOf[msg.sender] = 1e18;
    }
}

contract OwnedByOrigin {
    address public owner = tx.origin;
}

contract ChildForCaller {
    OwnedByArgument public admin = new OwnedByArgument(msg.sender, "admin");
}

contract RenouncedRole {
    mapping(address => bool) public isAdmin;

    constructor() {
        isAdmin[msg.sender] = true;
        isAdmin[msg.sender] = false;
    }
}

contract ReadsAnother {
    address public owner = msg.sender;
    string public label;

    constructor(OwnedByArgument other) {
        label = other.label();
    }
}
