using System.CommandLine.Help;
using System.CommandLine.Parsing;
using BidOrleans.Cli.Campaigns;
using BidOrleans.Cli.Load;
using BidOrleans.Cli.Replays;
using BidOrleans.Cli.Servers;
using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli;

internal static class Program
{
    private const int Failed = 1;
    private const int BadUsage = 2;

    public static RootCommand Commands()
    {
        var root = new RootCommand("Bid shading for first-price auctions.")
        {
            ReplayCommand.Create(),
            SimulateCommand.Create(),
            CampaignCommand.Create(),
            GatewayCommand.Create(),
            DemoCommand.Create(),
            LoadCommand.Create(),
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    private static async Task<int> Main(string[] args)
    {
        var parsed = Commands().Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
            {
                throw new UsageException(
                    $"{(StrayIn(parsed) is { } stray ? $"There is no flag or command {LogException.Quote(stray.Split('=')[0])} here." : parsed.Errors[0].Message)} See --help."
                );
            }

            var status = await parsed.InvokeAsync(
                new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromSeconds(30) }
            );
            return args.Length == 0 ? BadUsage : status;
        }
        catch (Exception failure)
        {
            await Console.Error.WriteLineAsync(
                "error: "
                    + failure switch
                    {
                        InvalidInputException input => $"{Flags.Named(input.Field)} {input.Problem}.",
                        OperationCanceledException => "Stopped before the end.",
                        _ => failure.Message.ReplaceLineEndings(" ").Replace('\t', ' '),
                    }
            );
            return failure is UsageException or LogException or InvalidInputException or SettingsException
                ? BadUsage
                : Failed;
        }
    }

    /// <summary>A misspelt flag is taken for an argument, which leaves the word after it unmatched.</summary>
    private static string? StrayIn(ParseResult parsed) =>
        parsed.UnmatchedTokens is not [var first, ..]
            ? null
            : parsed
                .Tokens.FirstOrDefault(token =>
                    token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal)
                )
                ?.Value
                ?? first;
}

/// <summary>The command line, or a file that it names, cannot be used.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>What the gateway answered, if it is what refused.</summary>
    public System.Net.HttpStatusCode? Status { get; init; }

    /// <summary>The field that the gateway found at fault, if it named one.</summary>
    public string? Field { get; init; }
}
