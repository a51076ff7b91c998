// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

contract Collection {
    mapping(uint256 => address) owners;
    mapping(uint256 => address) public getApproved;
    mapping(address => mapping(address => bool)) public isApprovedForAll;

    event Approval(address indexed owner, address indexed spender, uint256 indexed id);
    event ApprovalForAll(address indexed owner, address indexed spender, bool approved);

    function supportsInterface(bytes4 id) external pure returns (bool) { return id == 0x80ac58cd; }
    function give(address to, uint256 id) external { owners[id] = to; }

    function ownerOf(uint256 id) public view returns (address) {
        require(owners[id] != address(0), "no such NFT");
        return owners[id];
    }

    function approve(address spender, uint256 id) external {
        require(ownerOf(id) == msg.sender, "not the owner");
        getApproved[id] = spender;
        emit Approval(msg.sender, spender, id);
    }

    function setApprovalForAll(address spender, bool approved) external {
        isApprovedForAll[msg.sender][spender] = approved;
        emit ApprovalForAll(msg.sender, spender, approved);
    }
}

/// Logs approvals that nobody gave.
contract Spam {
    enum Answer { Zero, Reverts, Rubbish, Endless, Everything }

    Answer immutable answer;

    event Approval(address indexed owner, address indexed spender, uint256 amount);
    event Approval(address indexed owner, address indexed token, address indexed spender, uint160 amount, uint48 end);

    constructor(Answer given) { answer = given; }

    function symbol() external pure returns (string memory) { return "\x1b[2Jclaim at example.org"; }

    function flood(address owner, uint160 count) external {
        for (uint160 i = 1; i <= count; i++) emit Approval(owner, address(i), 1);
    }

    function poseAsPermit2(address owner, address token) external {
        emit Approval(owner, token, address(this), 1, type(uint48).max);
    }

    function allowance(address, address, address) external pure returns (uint160, uint48, uint48) {
        return (1, type(uint48).max, 0);
    }

    function allowance(address, address) external view returns (uint256) {
        require(answer != Answer.Reverts);
        if (answer == Answer.Rubbish) assembly { return(0, 3) }
        while (answer == Answer.Endless) {}
        return answer == Answer.Everything ? type(uint256).max : 0;
    }
}

/// Runs by delegatecall, and logs what an L2 Safe logs for a plain payment.
contract Alibi {
    event SafeMultiSigTransaction(
        address to, uint256 value, bytes data, uint8 operation, uint256 safeTxGas, uint256 baseGas, uint256 gasPrice,
        address gasToken, address refundReceiver, bytes signatures, bytes additionalInfo
    );

    fallback() external {
        bytes32 topic = SafeMultiSigTransaction.selector;
        bytes memory zeros = new bytes(352);
        assembly { log1(add(zeros, 32), 352, topic) }
    }
}

contract Relay {
    address public owner = msg.sender;

    function pass(address to, bytes memory data) public {
        (bool ok,) = to.call(data);
        require(ok);
    }

    function passInverted(address to, bytes memory data) external {
        for (uint256 i; i < data.length; i++) data[i] = ~data[i];
        pass(to, data);
    }
}

/// Stands in for the getters of the social recovery module, whose bytecode is in no package.
contract Recovery {
    struct Request { uint256 approvals; uint256 threshold; uint64 executeAfter; address[] owners; }

    mapping(address => address[]) guardians;
    mapping(address => Request) requests;

    function start(address safe, address[] calldata owners) external {
        guardians[safe].push(msg.sender);
        requests[safe] = Request(1, 1, uint64(block.timestamp + 14 days), owners);
    }

    function cancelRecovery() external { delete requests[msg.sender]; }
    function threshold(address safe) external view returns (uint256) { return guardians[safe].length; }
    function getGuardians(address safe) external view returns (address[] memory) { return guardians[safe]; }
    function getRecoveryRequest(address safe) external view returns (Request memory) { return requests[safe]; }
}
