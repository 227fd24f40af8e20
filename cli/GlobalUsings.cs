global using System.Collections.Immutable;
global using System.CommandLine;
global using Crt.IO;
global using static System.FormattableString;
