// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Uses gas in ways that differ in what a transaction must be given.
contract Hungry {
    /// Memory of `words` words costs 3 gas each, and their square over 512.
    function expand(uint256 words) external pure returns (uint256 last) { assembly { last := mload(mul(words, 32)) } }
    function fill(uint256 slots) public { for (uint256 i; i < slots; i++) assembly { sstore(i, 1) } }
    function fillAndClear(uint256 slots) external { fill(slots); for (uint256 i; i < slots; i++) assembly { sstore(i, 0) } }
    function halt() external pure { assembly { invalid() } }
    function surviveHalt() external view { try this.halt() {} catch {} }
    function starve() external view { this.expand{gas: 2300}(10000); }
}

contract Ballot {
    function vote(uint256 opens, uint256 closes) external view { require(block.number >= opens && block.number <= closes, "closed"); }
}
