// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// What a team's script administers. Its result depends on the order of the calls.
contract Ledger {
    address public immutable owner;
    uint256 public total = 1;
    address public lastOrigin;

    event Added(uint256 indexed amount, uint256 total);
    error TooMuch(uint256 amount);

    constructor(address owner_) {
        owner = owner_;
    }

    function add(uint256 amount) external returns (uint256) {
        require(msg.sender == owner, "not the owner");
        if (amount > 1e9) revert TooMuch(amount);
        total = total * 2 + amount;
        emit Added(amount, total);
        return total;
    }

    function double() external {
        total *= 2;
    }

    function noteOrigin() external {
        lastOrigin = tx.origin;
    }

    function origin() external returns (address) {
        return tx.origin;
    }

    function spin() external {
        while (true) {}
    }
}
