// The page of rnamf tree.
showFrame();
wireTree(showChosenTree);
showChosenTree();
