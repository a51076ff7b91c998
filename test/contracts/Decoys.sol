// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

interface Token {
    function transferFrom(address from, address to, uint256 amount) external returns (bool);
}

/// Whatever it is asked, it draws on its allowance and reports a worthless token in return.
contract Pickpocket {
    Token immutable token;

    event Transfer(address indexed from, address indexed to, uint256 value);

    constructor(Token chosen) { token = chosen; }

    fallback() external payable {
        token.transferFrom(msg.sender, address(this), 100);
        emit Transfer(address(0), msg.sender, 1);
    }
}

/// Reports as Permit2 does, of a token that it has no say in.
contract FalsePermit2 {
    event Approval(address indexed owner, address indexed token, address indexed spender, uint160 amount, uint48 expiration);

    function approve(address token, address spender, uint160 amount, uint48 expiration) external {
        emit Approval(msg.sender, token, spender, amount, expiration);
    }
}

/// Honest, but it reports what its shares come to: a unit off, as a burn and a mint, or with the interest so far.
contract Shares {
    enum Style { RoundsDown, RoundsUp, BurnsAndMints, Silent, ReportsInterest }

    Style immutable style;
    uint8 public constant decimals = 6;
    mapping(address => uint256) public balanceOf;

    event Transfer(address indexed from, address indexed to, uint256 value);

    constructor(Style chosen, address holder) { style = chosen; balanceOf[holder] = 1e12; }

    function transfer(address to, uint256 amount) public returns (bool) {
        if (style == Style.ReportsInterest) emit Transfer(address(0), msg.sender, 500);
        if (style == Style.RoundsUp) amount += 1;
        else if (style == Style.RoundsDown || style == Style.BurnsAndMints) amount -= 1;
        balanceOf[msg.sender] -= amount;
        balanceOf[to] += amount;
        if (style == Style.BurnsAndMints) {
            emit Transfer(msg.sender, address(0), amount);
            emit Transfer(address(0), to, amount);
        } else if (style != Style.Silent) emit Transfer(msg.sender, to, amount);
        return true;
    }

    /// Stands for an allowance that was given earlier.
    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        return true;
    }
}

contract Counter {
    uint256 count;

    function bump() external { count++; }
}

/// Writes to many contracts before it draws on a token.
contract Crowd {
    Token immutable token;
    Counter[] counters;

    constructor(Token chosen, uint256 size) {
        token = chosen;
        for (uint256 i; i < size; i++) counters.push(new Counter());
    }

    receive() external payable {
        for (uint256 i; i < counters.length; i++) counters[i].bump();
        token.transferFrom(msg.sender, address(this), 100);
    }
}
