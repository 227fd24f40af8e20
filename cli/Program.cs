return new System.CommandLine.RootCommand("Analyze and simulate cluster-randomized trials.").Parse(args).Invoke();
