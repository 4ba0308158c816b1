package python

import (
	"os"
	"testing"
)

func TestTheScriptsHoldTheSameProtocol(t *testing.T) {
	if copied, err := os.ReadFile("../../../../scripts/peers/protocol.py"); err != nil || string(copied) != protocol {
		t.Error("scripts/peers/protocol.py differs from the one here; run go generate", err)
	}
}
