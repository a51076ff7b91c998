// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

contract Switch {
    bool public broken;
    mapping(uint256 => uint256) public filled;

    function setBroken(bool value) external { broken = value; }
    function use() external view { require(!broken, "switched off"); }
    function fill(uint256 slots) external { for (uint256 i; i < slots; i++) filled[i] = 1; }
}
