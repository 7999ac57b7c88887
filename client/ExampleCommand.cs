using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace BidOrleans.Cli;

/// <summary>A command that cannot be made without an example for its help.</summary>
internal sealed class ExampleCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public string[] Examples => examples;

    public ExampleCommand With(params IEnumerable<Option> options)
    {
        foreach (var option in options)
            Options.Add(option);
        return this;
    }
}

internal sealed class HelpWithExample(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var status = help.Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Example:");
        foreach (
            var example in (parseResult.CommandResult.Command as ExampleCommand)?.Examples
                ?? ["simulate", "replay auctions.csv --report report.html"]
        )
        {
            output.WriteLine($"  bidorleans {example}");
        }

        return status;
    }
}
