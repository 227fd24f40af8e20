global using System.Collections.Immutable;
global using static Crt.InvariantText;
