// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// A token that moves nothing. It admits that only of more than one unit.
contract Refusing {
    uint8 public constant decimals = 0;

    function transfer(address, uint256 amount) external pure returns (bool) {
        return amount == 1;
    }
}
