namespace Crt;

/// <summary>A back end is absent, or cannot take this work. Work is never moved to another back end unasked.</summary>
public sealed class BackendException : Exception
{
    internal BackendException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
