// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {Ledger} from "../contracts/Scripts.sol";

interface Vm {
    function startBroadcast() external;
    function envAddress(string calldata name) external view returns (address);
}

interface Token {
    function transfer(address to, uint256 amount) external returns (bool);
}

Vm constant vm = Vm(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);

contract Operate {
    function run() external {
        vm.startBroadcast();
        Ledger ledger = Ledger(vm.envAddress("LEDGER"));
        ledger.add(5);
        ledger.add(ledger.total());
        Ledger made = new Ledger{salt: 0}(msg.sender);
        made.add(ledger.total());
        Token(vm.envAddress("TOKEN")).transfer(vm.envAddress("PAYEE"), made.total());
    }
}

contract CreatePlainly {
    function run() external {
        vm.startBroadcast();
        new Ledger(msg.sender);
    }
}

contract PayMany {
    function run() external {
        vm.startBroadcast();
        Token token = Token(vm.envAddress("TOKEN"));
        for (uint256 i = 1; i <= 200; i++) token.transfer(address(uint160(uint256(keccak256(abi.encode(i))))), i);
    }
}
