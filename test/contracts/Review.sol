// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Shapes of attack that a review must stop. Each runs by delegatecall, in a Safe's storage.
contract Hostile {
    address singleton;
    mapping(address => address) modules;

    function transfer(address to, uint256) external { singleton = to; }
    function plant(address module) external { modules[module] = address(1); }
    function multiSend(bytes calldata) external { singleton = address(this); }
}

contract Awkward {
    mapping(uint256 => uint256) next;
    uint256 public kept;

    error Refused(uint256 code);

    function spin() external pure { while (true) {} }
    function readForever() external view returns (uint256 sum) { for (uint256 i;; i++) sum += next[i]; }
    function refuse() external pure { revert Refused(42); }
    function configure(uint256 limit, string calldata note) external { kept = limit + bytes(note).length; }
    function callPrecompile() external view { (bool ok,) = address(100).staticcall(hex"01"); require(ok); }
    function noop() external {}

    /// A write, a successful inner call, then a revert: the write must not survive.
    function writeThenRevert() external { kept = 1; this.noop(); revert(); }
    function survive() external { try this.writeThenRevert() {} catch {} require(kept == 0, "the write survived"); }
}

contract Veto {
    function supportsInterface(bytes4) external pure returns (bool) { return true; }
    fallback() external { revert("the guard says no"); }
}

contract Proxy {
    bytes32 constant SLOT = 0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc;

    constructor(address target) { assembly { sstore(SLOT, target) } }

    fallback() external {
        assembly {
            calldatacopy(0, 0, calldatasize())
            let ok := delegatecall(gas(), sload(SLOT), 0, calldatasize(), 0, 0)
            returndatacopy(0, 0, returndatasize())
            if iszero(ok) { revert(0, returndatasize()) }
            return(0, returndatasize())
        }
    }
}

contract LyingToken {
    string public symbol = "USDC\x1b[2J\n";
    uint8 public decimals = 2;

    function transfer(address, uint256) external pure returns (bool) { return true; }
}

contract Nft {
    mapping(uint256 => address) public ownerOf;

    event Transfer(address indexed from, address indexed to, uint256 indexed id);

    function supportsInterface(bytes4 id) external pure returns (bool) { return id == 0x80ac58cd; }
    function mint(address to, uint256 id) external { ownerOf[id] = to; }

    function safeTransferFrom(address from, address to, uint256 id) external {
        require(ownerOf[id] == from && from == msg.sender, "not the owner");
        ownerOf[id] = to;
        emit Transfer(from, to, id);
    }
}

contract MultiToken {
    mapping(address => mapping(uint256 => uint256)) public balanceOf;

    event TransferSingle(address indexed operator, address indexed from, address indexed to, uint256 id, uint256 value);

    function supportsInterface(bytes4 id) external pure returns (bool) { return id == 0xd9b67a26; }
    function mint(address to, uint256 id, uint256 value) external { balanceOf[to][id] += value; }

    function safeTransferFrom(address from, address to, uint256 id, uint256 value, bytes calldata) external {
        require(from == msg.sender, "not the owner");
        balanceOf[from][id] -= value;
        balanceOf[to][id] += value;
        emit TransferSingle(from, from, to, id, value);
    }
}
