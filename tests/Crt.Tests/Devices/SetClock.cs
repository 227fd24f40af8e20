namespace Crt.Tests.Devices;

/// <summary>A clock that the machine's load cannot move.</summary>
internal sealed class SetClock(Func<long> milliseconds) : TimeProvider
{
    public override long TimestampFrequency => 1000;

    public override long GetTimestamp() => milliseconds();
}
