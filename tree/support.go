package tree

import (
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// Forced is the Note of a branch whose split a constraint has forced, so that the data were not asked.
const Forced = "forced"

// IsForced reports whether the node's branch has that Note.
func (n *Node) IsForced() bool { return !n.IsTip() && n.Note == Forced }

// Support returns the node's Note if that is one or more support values, and otherwise nothing.
func (n *Node) Support() string {
	if n.IsTip() || strings.Trim(n.Note, "0123456789./") != "" {
		return ""
	}
	return n.Note
}

// takeSupport gives a node's branch the support of another.
func (n *Node) takeSupport(from Node) {
	n.Note = from.Note
	n.Share = from.Share
	n.HasShare = from.HasShare
}

var (
	// annotatedSupport is as FigTree, MrBayes, BEAST, NHX and rnamf write it in a comment.
	annotatedSupport = regexp.MustCompile(`[&,:](?:label|support|bootstrap|posterior|prob|B)="?([0-9.][-0-9./eE+]*)"?[],:]`)
	annotatedForced  = regexp.MustCompile(`[&,]forced=true[],]`)
	annotatedShare   = regexp.MustCompile(`[&,]replicate_share=([0-9.]+)[],]`)
)

// readSupport takes the text around an internal node's length.
func (n *Node) readSupport(text string) {
	if !strings.Contains(text, "[&") {
		return
	}
	if match := annotatedSupport.FindStringSubmatch(text); match != nil && n.Note == "" {
		n.Note = match[1]
	}
	if annotatedForced.MatchString(text) && n.Note == "" {
		n.Note = Forced
	}
	if match := annotatedShare.FindStringSubmatch(text); match != nil && n.Note != "" {
		n.readShare(match[1])
	}
}

func (n *Node) readShare(text string) {
	share, err := strconv.ParseFloat(text, 64)
	if err == nil && share >= 0 && share <= 1 {
		n.Share = share
		n.HasShare = true
	}
}

func formatShare(share float64) string { return strconv.FormatFloat(share, 'f', 4, 64) }

// supportFields are for a comment. Other labels are left out, since they could break out of it.
func (n *Node) supportFields() (fields []string) {
	if n.IsForced() {
		return []string{"forced=true"}
	}
	support := n.Support()
	if support == "" {
		return nil
	}
	if _, err := strconv.ParseFloat(support, 64); err != nil {
		support = `"` + support + `"`
	}
	fields = []string{"support=" + support}
	if n.HasShare {
		fields = append(fields, "replicate_share="+formatShare(n.Share))
	}
	return fields
}

// The root's comment goes on with |name=support, or |name=support@share, for each node. Names are escaped as in a URL.
// RAxML would stop at a space or a comma.
const supportListStart = "[supports"

var supportList = regexp.MustCompile(regexp.QuoteMeta(supportListStart) + `\|([^]]*)]`)

// supportList is empty if no branch has a support.
func (t *Tree) supportList() string {
	var list strings.Builder
	for _, n := range t.Nodes[1:] {
		if n.Support() == "" && !n.IsForced() {
			continue
		}
		list.WriteString("|" + url.QueryEscape(n.Name) + "=" + n.Note)
		if n.HasShare {
			list.WriteString("@" + formatShare(n.Share))
		}
	}
	if list.Len() == 0 {
		return ""
	}
	return supportListStart + list.String() + "]"
}

// readSupportList takes the text of the whole tree.
func (t *Tree) readSupportList(text string) {
	match := supportList.FindStringSubmatch(text)
	if match == nil {
		return
	}
	values := map[string]string{}
	for entry := range strings.SplitSeq(match[1], "|") {
		name, value, _ := strings.Cut(entry, "=")
		values[name] = value
	}
	for i := range t.Nodes {
		n := &t.Nodes[i]
		support, share, _ := strings.Cut(values[url.QueryEscape(n.Name)], "@")
		if !n.IsTip() && n.Note == "" && isSupport(support) {
			n.Note = support
			n.readShare(share)
		}
	}
}
