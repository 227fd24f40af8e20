using System.CommandLine;

namespace Crt.Bindings;

/// <summary>Each verb, answered by the request that the command of that name uses, if there is one.</summary>
internal static class Questions
{
    private const string OptionsVerb = "options";

    /// <summary>Each adds its options to the question, and returns what answers it once they are parsed.</summary>
    private static readonly Dictionary<string, Func<Question, Func<ParseResult, Runner, Answer>>> Verbs = new()
    {
        ["analyze"] = Analyze,
        ["fit_many"] = FitMany,
        ["simulate"] = Simulate,
        ["power"] = Power,
        ["randomize"] = Randomize,
    };

    /// <summary>The same, for what the packages ask on their own account. No message lists these.</summary>
    private static readonly Dictionary<string, Func<Question, Func<ParseResult, Runner, Answer>>> CellVerbs = new()
    {
        ["missing_cells"] = CellQuestions.MissingCells,
        ["spelled_ids"] = CellQuestions.SpelledIds,
        ["different_ids"] = CellQuestions.DifferentIds,
    };

    /// <param name="arguments">
    /// A verb, then NAME=VALUE for each value of each option; or "options", then a verb.
    /// </param>
    /// <param name="tables">The caller's data and the tables to join to them, if it has any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Answer Ask(string[] arguments, GivenTable[] tables, CancellationToken cancellation)
    {
        bool lists = arguments[0] == OptionsVerb;
        var question = new Question(lists ? arguments[1..] : arguments, tables);
        string verb = question.Command.Name;
        var prepare = Verbs.GetValueOrDefault(verb) ?? CellVerbs.GetValueOrDefault(verb);
        Flag.Require(prepare is not null, $"There is no function '{verb}'. {Spelling.Suggest(verb, Verbs.Keys)}");
        Func<ParseResult, Runner, Answer> respond = prepare!(question);
        var wording = new OptionWording(question.Command, question.ColumnNames);
        try
        {
            Answer answer =
                lists ? Options(question.Command, wording) : respond(question.Parse(), new Runner(cancellation));
            return answer.Reworded(text => SafeText.Printable(wording.Of(text)));
        }
        catch (ProblemException refused)
        {
            throw new ProblemException(refused.Problem.Cause, wording.Of(refused.Message));
        }
    }

    private static Func<ParseResult, Runner, Answer> Analyze(Question question)
    {
        var request = new AnalyzeRequest(question.Command);
        Func<ParseResult, Backend> backendOf = question.TakeThreads();
        return (parsed, runner) => Answer.Of(request.Answer(parsed, question.Record(), backendOf(parsed), runner));
    }

    private static Func<ParseResult, Runner, Answer> FitMany(Question question)
    {
        var request = new AnalyzeRequest(question.Command);
        Func<ParseResult, Backend> backendOf = question.TakeThreads();
        return (parsed, runner) =>
        {
            Flag.Require(
                question.Values.Contains("by"),
                $"Give a list of tables, or name the column that tells trials apart with --by COL.");
            BatchReading batch = question.Batch();
            InputRecord record = question.Record() with { Batch = batch, IsBatch = true };
            AnalyzeAnswer answer = batch.WithEveryTrial(request.Answer(parsed, record, backendOf(parsed), runner));
            return Answer.OfBatch(answer.Present(influence: false));
        };
    }

    private static Func<ParseResult, Runner, Answer> Simulate(Question question)
    {
        var request = new SimulateRequest(question.Command);
        Func<ParseResult, Backend> backendOf = question.TakeThreads();
        return (parsed, runner) =>
        {
            Backend backend = backendOf(parsed);
            List<Cell<SimulationRun>> cells = request.Runs(parsed, question.Record(request.Input(parsed)), backend);
            long total = cells.Sum(cell => (long)cell.Value.Options.Replicates);
            (Cell<Simulation>[] results, double seconds) = runner.Run("Simulating", total, progress =>
                SimulateRequest.Complete(cells, progress, runner.Cancellation));
            return Answer.Of(SimulationPresentation.Of(results, Methods.Run(backend, seconds, total)));
        };
    }

    private static Func<ParseResult, Runner, Answer> Power(Question question)
    {
        var request = new PowerRequest(question.Command);
        Func<ParseResult, Backend> backendOf = question.TakeThreads();
        return (parsed, runner) =>
        {
            InputRecord record = question.Record(request.Input(parsed));
            return Answer.Of(request.Answer(parsed, record, backendOf(parsed), runner).Presentation);
        };
    }

    private static Func<ParseResult, Runner, Answer> Randomize(Question question)
    {
        var request = new RandomizeRequest(question.Command);
        return (parsed, runner) => Answer.Of(request.Answer(parsed, question.Record(), runner).Present());
    }

    private static Answer Options(Command command, OptionWording wording)
    {
        Rows rows = Rows.Of<Option>([.. command.Options],
        [
            new("option", option => OptionWording.NameOf(option)),
            new("value", option => option.HelpName ?? "true|false"),
            new("description", option => wording.Of(option.Description ?? "")),
        ]);
        return new Answer([], [], [ResultFrame.Of("results", rows)], JsonOutput.Of([new("results", rows, Layout.List)]));
    }
}
