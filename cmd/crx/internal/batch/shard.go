package batch

import (
	"fmt"
	"strconv"
	"strings"
)

// ParseShard reads I/N. I may count from 0 or from 1: shard 0 is shard N. With no text, there are no shards.
func ParseShard(text string) (shard, shards int, err error) {
	if text == "" {
		return 0, 0, nil
	}
	shardText, shardsText, _ := strings.Cut(text, "/")
	shard, shardErr := strconv.Atoi(shardText)
	shards, shardsErr := strconv.Atoi(shardsText)
	inRange := shards >= 1 && 0 <= shard && shard <= shards
	if shardErr != nil || shardsErr != nil || !inRange {
		const format = "--shard %s is no share of a sweep\n  write I/N with I from 1 to N, such as 2/4"
		return 0, 0, fmt.Errorf(format, text)
	}
	return shard, shards, nil
}
