// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

interface ModuleHost {
    function execTransactionFromModuleReturnData(address, uint256, bytes calldata, uint8)
        external
        returns (bool, bytes memory);

    function execTransactionFromModule(address, uint256, bytes calldata, uint8) external returns (bool);
}

/// Stands in for Safe's allowance module, whose bytecode is in no package. It has the module's interface, storage and
/// rules, but takes no payment for gas, and no signature other than the empty one of a delegate that is the caller.
contract Allowances {
    struct Limit {
        uint96 amount;
        uint96 spent;
        uint16 period;
        uint32 periodStart;
        uint16 nonce;
    }

    struct Link {
        address delegate;
        uint48 previous;
        uint48 next;
    }

    mapping(address => mapping(address => mapping(address => Limit))) limits;
    mapping(address => mapping(address => address[])) tokens;
    mapping(address => uint48) first;
    mapping(address => mapping(uint48 => Link)) links;

    /// 1.0.0 rejects a token's `false`, and its nonce does not wrap.
    bool immutable isVersion1;

    event AddDelegate(address indexed safe, address delegate);
    event RemoveDelegate(address indexed safe, address delegate);
    event SetAllowance(address indexed safe, address delegate, address token, uint96 amount, uint16 period);
    event ResetAllowance(address indexed safe, address delegate, address token);
    event DeleteAllowance(address indexed safe, address delegate, address token);
    event ExecuteAllowanceTransfer(
        address indexed safe, address delegate, address token, address to, uint96 value, uint16 nonce
    );

    constructor(bool version1) {
        isVersion1 = version1;
    }

    function keyOf(address delegate) private pure returns (uint48) {
        return uint48(uint160(delegate));
    }

    function minute() private view returns (uint32) {
        return uint32(block.timestamp / 60);
    }

    function current(address safe, address delegate, address token) private view returns (Limit memory limit) {
        limit = limits[safe][delegate][token];
        if (limit.period > 0 && limit.periodStart + limit.period <= minute()) {
            limit.spent = 0;
            limit.periodStart = minute() - (minute() - limit.periodStart) % limit.period;
        }
    }

    function addDelegate(address delegate) external {
        uint48 key = keyOf(delegate);
        require(key != 0, "no key");
        address holder = links[msg.sender][key].delegate;
        if (holder == delegate) return;
        require(holder == address(0), "key taken");
        links[msg.sender][key] = Link(delegate, 0, first[msg.sender]);
        links[msg.sender][first[msg.sender]].previous = key;
        first[msg.sender] = key;
        emit AddDelegate(msg.sender, delegate);
    }

    function removeDelegate(address delegate, bool removeAllowances) external {
        Link memory link = links[msg.sender][keyOf(delegate)];
        if (link.delegate == address(0)) return;
        address[] storage held = tokens[msg.sender][delegate];
        for (uint256 i; removeAllowances && i < held.length; i++) {
            deleteAllowance(delegate, held[i]);
        }
        if (link.previous == 0) first[msg.sender] = link.next;
        else links[msg.sender][link.previous].next = link.next;
        links[msg.sender][link.next].previous = link.previous;
        delete links[msg.sender][keyOf(delegate)];
        emit RemoveDelegate(msg.sender, delegate);
    }

    function setAllowance(address delegate, address token, uint96 amount, uint16 period, uint32 base) external {
        require(delegate != address(0) && links[msg.sender][keyOf(delegate)].delegate == delegate, "no delegate");
        Limit memory limit = current(msg.sender, delegate, token);
        if (limit.nonce == 0) {
            limit.nonce = 1;
            tokens[msg.sender][delegate].push(token);
        }
        if (base > 0) {
            require(base <= minute(), "base in the future");
            limit.periodStart = minute() - (minute() - base) % period;
        } else if (limit.periodStart == 0) {
            limit.periodStart = minute();
        }
        limit.amount = amount;
        limit.period = period;
        limits[msg.sender][delegate][token] = limit;
        emit SetAllowance(msg.sender, delegate, token, amount, period);
    }

    function resetAllowance(address delegate, address token) external {
        Limit memory limit = current(msg.sender, delegate, token);
        limit.spent = 0;
        limits[msg.sender][delegate][token] = limit;
        emit ResetAllowance(msg.sender, delegate, token);
    }

    function deleteAllowance(address delegate, address token) public {
        limits[msg.sender][delegate][token] = Limit(0, 0, 0, 0, limits[msg.sender][delegate][token].nonce);
        emit DeleteAllowance(msg.sender, delegate, token);
    }

    function executeAllowanceTransfer(
        address safe,
        address token,
        address to,
        uint96 amount,
        address,
        uint96 payment,
        address delegate,
        bytes memory signature
    ) external {
        require(payment == 0 && signature.length == 0, "not in the stand-in");
        require(msg.sender == delegate && links[safe][keyOf(delegate)].delegate == delegate, "not the delegate");
        uint16 nonce = spend(safe, token, amount);
        pay(ModuleHost(safe), token, to, amount);
        emit ExecuteAllowanceTransfer(safe, delegate, token, to, amount, nonce);
    }

    function spend(address safe, address token, uint96 amount) private returns (uint16 nonce) {
        Limit memory limit = current(safe, msg.sender, token);
        nonce = limit.nonce;
        limit.spent += amount;
        require(amount > 0 && limit.spent <= limit.amount, "over the limit");
        require(!isVersion1 || nonce < type(uint16).max, "no nonce left");
        limit.nonce = uint16(uint256(nonce) + 1);
        limits[safe][msg.sender][token] = limit;
    }

    function pay(ModuleHost safe, address token, address to, uint96 amount) private {
        bytes memory data = abi.encodeWithSignature("transfer(address,uint256)", to, amount);
        if (token == address(0)) {
            require(safe.execTransactionFromModule(to, amount, "", 0), "coin not sent");
        } else if (isVersion1) {
            (bool ok, bytes memory answer) = safe.execTransactionFromModuleReturnData(token, 0, data, 0);
            require(ok && (answer.length == 0 || abi.decode(answer, (bool))), "token not sent");
        } else {
            require(safe.execTransactionFromModule(token, 0, data, 0), "token not sent");
        }
    }

    function getDelegates(address safe, uint48 start, uint8 size)
        external
        view
        returns (address[] memory page, uint48 next)
    {
        page = new address[](size);
        next = start == 0 ? first[safe] : start;
        uint256 count;
        for (; count < size && next != 0; count++) {
            page[count] = links[safe][next].delegate;
            next = links[safe][next].next;
        }
        assembly ("memory-safe") {
            mstore(page, count)
        }
    }

    function getTokens(address safe, address delegate) external view returns (address[] memory) {
        return tokens[safe][delegate];
    }

    function getTokenAllowance(address safe, address delegate, address token) external view returns (uint256[5] memory) {
        Limit memory limit = current(safe, delegate, token);
        return [uint256(limit.amount), limit.spent, limit.period, limit.periodStart, limit.nonce];
    }
}
