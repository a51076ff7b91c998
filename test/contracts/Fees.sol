// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

contract FeeOracle {
    function getL1Fee(bytes calldata transaction) external pure returns (uint256) { return transaction.length * 1e15; }
}

contract GasHungry {
    /// Needs that much gas on hand, without the time that using it would take.
    function want(uint256 amount) external view { require(gasleft() >= amount); }
}
