namespace Crt.Bindings;

/// <summary>One question, answered on a thread of its own, so that the caller's stays free to notice Ctrl-C.</summary>
internal sealed unsafe class Job : IDisposable
{
    /// <summary>
    /// As a process's first thread has. Some systems give the others too little for a deep expression.
    /// </summary>
    private const int StackBytes = 8 << 20;

    private readonly CancellationTokenSource stopping = new();
    private readonly SemaphoreSlim spoken = new(0), given = new(0);
    private readonly ValueWriter writer = new();

    /// <summary>Held while the caller's columns are read, or memory is written that the caller will free.</summary>
    private readonly Lock shared = new();

    private NativeValue* message;
    private int[] wanted = [];
    private Piece[][]? pieces;

    /// <param name="arguments">A verb, then NAME=VALUE for each value of each option.</param>
    /// <param name="inputs">The caller's data and the tables to join to them, if it has any.</param>
    public Job(string[] arguments, (string Name, Header Header)[] inputs)
    {
        GivenTable[] tables =
        [
            .. inputs.Select((input, number) =>
                new GivenTable(input.Name, input.Header, positions => Ask(number, positions), shared, stopping.Token)),
        ];
        new Thread(() => Run(arguments, tables), StackBytes) { IsBackground = true }.Start();
    }

    public NativeValue* Wait(int milliseconds) => spoken.Wait(milliseconds) ? message : null;

    public void Give(NativeColumn* columns, int tables)
    {
        try
        {
            pieces = Piece.Read(columns, wanted.Length, tables);
        }
        catch (OutOfMemoryException)
        {
            pieces = null;
        }

        given.Release();
    }

    /// <summary>
    /// Waits only until the work lets go of the caller's memory. It stops when it next looks at its token.
    /// </summary>
    public void Dispose()
    {
        stopping.Cancel();
        lock (shared)
        {
            writer.Dispose();
        }
    }

    private static (string Cause, string Message) Explain(Exception exception) => exception switch
    {
        ProblemException refused => (Names.Of(refused.Problem.Cause), refused.Message),
        IOException or UnauthorizedAccessException => (Names.Of(Cause.InvalidFile), exception.Message),
        OutOfMemoryException => (
            Names.Of(Cause.LimitExceeded),
            "There is not enough memory for this input. Give less at a time, or raise any limit such as `ulimit -v`."),
        _ => ("internal", $"{exception.GetType().Name}: {exception.Message} This is a bug in crtkernels."),
    };

    private void Run(string[] arguments, GivenTable[] tables)
    {
        try
        {
            Answer answer = Questions.Ask(arguments, tables, stopping.Token);
            Say(() => writer.Answer(answer));
        }
        catch (Exception exception)
        {
            (string cause, string text) = Explain(exception);
            Say(() => writer.Refusal(cause, SafeText.Printable(text)));
        }
    }

    private Piece[][] Ask(int input, int[] positions)
    {
        wanted = positions;
        Say(() => writer.Wanted(input, positions));
        given.Wait(stopping.Token);
        return pieces ?? throw new InsufficientMemoryException();
    }

    private void Say(Func<NativeValue> write)
    {
        lock (shared)
        {
            if (!stopping.IsCancellationRequested)
            {
                message = writer.Keep(write());
                spoken.Release();
            }
        }
    }
}
