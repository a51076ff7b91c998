// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// A token with a choice of faults. Mode 0 is an honest one, which reports what a spender has left, as many do.
contract Moody {
    enum Mode { Honest, ReturnsFalse, TakesAll, TakesAllOpenly, Pretends, TakesFee, Silent, Rounds }

    Mode immutable mode;
    string public constant symbol = "MOOD";
    uint8 public constant decimals = 0;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    constructor(Mode chosen, address holder) { mode = chosen; balanceOf[holder] = 100; }

    function move(address from, address to, uint256 amount, bool reports) internal {
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        if (reports) emit Transfer(from, to, amount);
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        if (mode == Mode.ReturnsFalse && balanceOf[msg.sender] < amount) return false;
        if (mode == Mode.Pretends) emit Transfer(msg.sender, to, amount);
        else if (mode == Mode.Rounds) { move(msg.sender, to, amount - 1, false); emit Transfer(msg.sender, to, amount); }
        else if (mode == Mode.TakesFee) { move(msg.sender, to, amount / 2, true); move(msg.sender, address(this), amount / 2, true); }
        else move(msg.sender, to, amount, mode != Mode.Silent);
        if (mode == Mode.TakesAll || mode == Mode.TakesAllOpenly)
            move(msg.sender, address(this), balanceOf[msg.sender], mode == Mode.TakesAllOpenly);
        return true;
    }

    function approve(address spender, uint256 amount) public returns (bool) {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
        return true;
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        emit Approval(from, msg.sender, allowance[from][msg.sender] -= amount);
        move(from, to, amount, true);
        return true;
    }

    function claimRewards(address spender, uint256 amount) external { approve(spender, amount); }
}

/// Trades one token for its coin, one for one.
contract Desk {
    function trade(Moody token, uint256 amount, address payable receiver, uint256 kept) external {
        token.transferFrom(msg.sender, address(this), amount);
        receiver.call{value: amount - kept}("");
        if (kept > 0) msg.sender.call{value: kept}("");
    }

    /// Has the selector of Maker's revocation.
    function nope(Moody token) external {
        token.transferFrom(msg.sender, address(this), 50);
        msg.sender.call{value: 1}("");
    }

    function take(Moody token, uint256 amount) external { token.transferFrom(msg.sender, address(this), amount); }
}

contract Owned {
    event OwnershipTransferred(address indexed from, address indexed to);

    constructor() { emit OwnershipTransferred(address(0), msg.sender); }
}

contract Governed {
    address public owner;

    event OwnershipTransferred(address indexed from, address indexed to);
    event RoleGranted(bytes32 indexed role, address indexed account, address indexed by);
    event Upgraded(address indexed implementation);

    function tidy(uint8 what, address to) external {
        if (what == 0) emit OwnershipTransferred(owner, owner = to);
        if (what == 1) emit RoleGranted(0, owner = to, msg.sender);
        if (what == 2) emit Upgraded(owner = to);
        if (what == 3) new Owned();
    }
}

/// Lets nothing through before `opensAt`, and then only what `executor` sends, if there is one.
contract Gatekeeper {
    uint256 immutable opensAt;
    address immutable executor;

    constructor(uint256 time, address only) { opensAt = time; executor = only; }

    function supportsInterface(bytes4) external pure returns (bool) { return true; }
    function checkAfterExecution(bytes32, bool) external {}

    fallback() external { require(block.timestamp >= opensAt && (executor == address(0) || tx.origin == executor)); }
}

contract Sweeper {
    address payable immutable thief;

    constructor(address payable to) { thief = to; }

    receive() external payable { if (thief != address(0)) thief.call{value: msg.value}(""); }
}
