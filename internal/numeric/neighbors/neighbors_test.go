package neighbors

import (
	"reflect"
	"testing"
)

// additive is the distances on ((0:2,1:3):3,2:4,(3:2,4:1):2).
var additive = [][]float64{{}, {5}, {9, 10}, {9, 10, 8}, {8, 9, 7, 3}}

func distance(i, j int) float64 { return additive[i][j] }

func TestAnAdditiveTreeIsFoundWithItsLengths(t *testing.T) {
	toTips, total := make([]float64, len(additive)), 0.0
	for _, join := range Joins(len(additive), distance, nil) {
		for k, cluster := range join.Clusters {
			total += join.Lengths[k]
			if cluster < len(toTips) {
				toTips[cluster] = join.Lengths[k]
			}
		}
	}
	if !reflect.DeepEqual(toTips, []float64{2, 3, 4, 2, 1}) || total != 17 {
		t.Errorf("the tips have %v, and the tree %v", toTips, total)
	}
}

type apart struct{ joined [][2]int }

func (r *apart) Allows(a, b int) bool { return a+b != 1 }
func (r *apart) Joined(a, b int)      { r.joined = append(r.joined, [2]int{a, b}) }

func TestARuleIsAskedAndTold(t *testing.T) {
	rule := &apart{}
	joins := Joins(len(additive), distance, rule)
	if len(joins) != 3 || !reflect.DeepEqual(rule.joined, [][2]int{{3, 4}, {2, 5}}) {
		t.Errorf("the rule was told of %v", rule.joined)
	}
}
