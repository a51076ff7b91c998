// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

/// A token with any symbol, which anyone can make more of.
contract NamedToken {
    mapping(address => uint256) public balanceOf;
    uint8 public constant decimals = 6;
    string public symbol;

    event Transfer(address indexed from, address indexed to, uint256 amount);

    constructor(string memory name) { symbol = name; }

    function mint(address to, uint256 amount) public {
        balanceOf[to] += amount;
        emit Transfer(address(0), to, amount);
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        balanceOf[msg.sender] -= amount;
        balanceOf[to] += amount;
        emit Transfer(msg.sender, to, amount);
        return true;
    }
}

contract Shop {
    function buy(NamedToken token) external payable { token.mint(msg.sender, 10_000e6); }

    /// Pays the address that follows the route's first three bytes.
    function route(bytes calldata path) external payable { payable(address(bytes20(path[3:23]))).transfer(msg.value); }
}
