namespace Crt.Bindings;

/// <summary>Each verb, answered by the request that the command of that name uses, if there is one.</summary>
internal static class Questions
{
    private const string OptionsVerb = "options";

    /// <summary>Each has the options of a command, and what answers them.</summary>
    private static readonly Dictionary<string, (Commands Options, Respond Respond)> Verbs = new()
    {
        ["analyze"] = (Commands.Analyze, Analyze),
        ["fit_many"] = (Commands.Analyze, FitMany),
        ["simulate"] = (Commands.Simulate, Simulate),
        ["power"] = (Commands.Power, Power),
        ["randomize"] = (Commands.Randomize, Randomize),
    };

    /// <summary>The same, for what the packages ask on their own account. No message lists these.</summary>
    private static readonly Dictionary<string, (Commands Options, Respond Respond)> CellVerbs = new()
    {
        ["missing_cells"] = (Commands.Cells, (question, given, _) => CellQuestions.MissingCells(question, given)),
        ["spelled_ids"] = (Commands.Cells, (question, given, _) => CellQuestions.SpelledIds(question, given)),
        ["different_ids"] = (Commands.Ids, (question, given, _) => CellQuestions.DifferentIds(question, given)),
    };

    private delegate Answer Respond(Question question, Given given, Runner runner);

    /// <param name="arguments">
    /// A verb, then NAME=VALUE for each value of each option; or "options", then a verb.
    /// </param>
    /// <param name="tables">The caller's data and the tables to join to them, if it has any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Answer Ask(string[] arguments, GivenTable[] tables, CancellationToken cancellation)
    {
        bool lists = arguments[0] == OptionsVerb;
        var question = new Question(lists ? arguments[1..] : arguments, tables);
        string verb = question.Verb;
        bool known = Verbs.TryGetValue(verb, out var asked) || CellVerbs.TryGetValue(verb, out asked);
        AnalysisOptions.Require(known, $"There is no function '{verb}'. {Spelling.Suggest(verb, Verbs.Keys)}");
        try
        {
            return lists
                ? Options(asked.Options)
                : asked.Respond(question, question.Read(asked.Options), new Runner(cancellation));
        }
        catch (ProblemException refused)
        {
            throw new ProblemException(refused.Problem.Cause, refused.Problem.Phrase.For(Host.Package));
        }
    }

    private static Answer Analyze(Question question, Given given, Runner runner) =>
        Answer.Of(AnalyzeRequest.Answer(given, question.Record(), BackendOf(given), runner));

    private static Answer FitMany(Question question, Given given, Runner runner)
    {
        AnalysisOptions.Require(
            question.Values.Contains("by"),
            $"Give a list of tables, or name the column that tells trials apart with {Flags.By.With("COL")}.");
        InputRecord record = question.Record() with { IsBatch = true };
        return Answer.OfBatch(AnalyzeRequest.Answer(given, record, BackendOf(given), runner).Present(influence: false));
    }

    private static Answer Simulate(Question question, Given given, Runner runner)
    {
        Backend backend = BackendOf(given);
        List<Cell<SimulationRun>> cells = SimulateRequest.Runs(given, question.Record(given.Operand), backend);
        long total = cells.Sum(cell => (long)cell.Value.Options.Replicates);
        (Cell<Simulation>[] results, double seconds) = runner.Run("Simulating", total, progress =>
            SimulateRequest.Complete(cells, progress, runner.Cancellation));
        return Answer.Of(SimulationPresentation.Of(results, Methods.Run(backend, seconds, total)));
    }

    private static Answer Power(Question question, Given given, Runner runner)
    {
        InputRecord record = question.Record(PowerRequest.Input(given));
        return Answer.Of(PowerRequest.Answer(given, record, BackendOf(given), runner).Presentation);
    }

    private static Answer Randomize(Question question, Given given, Runner runner) =>
        Answer.Of(RandomizeRequest.Answer(given, question.Record(), runner).Present());

    private static Backend BackendOf(Given given) => Backend.Simd.WithThreads(given.Threads);

    private static Answer Options(Commands command)
    {
        Rows rows = Rows.Of<OptionRow>([.. Question.OptionsOf(command)],
        [
            new("option", row => row.Argument),
            new("value", row => row.Takes == Takes.Nothing ? "true|false" : row.UseIn(command)!.Value),
            new("description", row => row.UseIn(command)!.Help().For(Host.Package)),
        ]);
        Field[] document = [new("results", rows, Layout.List)];
        return new Answer([], [], [.. ResultFrame.Lists(document)], JsonOutput.Of(document));
    }
}
