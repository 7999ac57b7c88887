using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Cli.Campaigns;

/// <summary>A flag for each of a campaign's settings, named after its field in the API.</summary>
internal sealed class CampaignFlags
{
    private readonly List<Setting> settings = [];
    private readonly Option<bool> noCpm = Flags.Switch(
        "--no-cpm",
        "Prices are for one impression. A first budget needs this or --cpm."
    );

    public CampaignFlags()
    {
        Add(Flags.Choice("--policy", "How it learns. Default auto.", Policies.Names));
        Add(Flags.Text("--currency", "CODE", "The currency of its prices. Default USD."));
        Add(Flags.Switch("--cpm", "Prices are for a thousand impressions, as they are over OpenRTB."));
        Add(Flags.Text("--market", "NAME", "Learn one model with the other campaigns that name this market."));
        AddNumber("--feedback-window-seconds", "How long after a bid its outcome is taken. Default one day.");
        AddNumber(
            "--loss-after-seconds",
            "The least time after a bid until silence counts as a loss. By default it is learned."
        );
        AddNumber("--fallback-factor", "The share of the value to bid when the cluster does not answer in time.");
        AddBudget();
        AddNumber("--target-return", "Buy the most value that keeps value won ÷ spend at or above this.");
        AddNumber("--holdout-share", "The share of auctions that gets your own bid. 1 is shadow mode.", "holdout");
        AddNumber(
            "--holdout-factor",
            "Your own bid as a share of the value, for auctions with no baselineBid.",
            "holdout"
        );
        foreach (var flag in new PolicyFlags().All)
            Add(flag);
    }

    public Option[] All =>
        [.. settings.SelectMany(setting => setting.Name == "cpm" ? (Option[])[setting.Flag, noCpm] : [setting.Flag])];

    /// <summary>
    /// What can be unset: the flags' names without their dashes, and whole groups such as <c>budget</c>.
    /// </summary>
    public string[] Names => [.. settings.Select(setting => setting.Name), .. Groups];

    private IEnumerable<string> Groups => settings.Select(setting => setting.Group).OfType<string>().Distinct();

    /// <summary>
    /// The settings that were given, as a merge patch, with a null for each that is <paramref name="unset"/>.
    /// </summary>
    public JsonObject ToPatch(ParseResult given, string[] unset)
    {
        var patch = new JsonObject();
        foreach (var setting in settings)
        {
            var value = given.GetResult(setting.Flag) is { Implicit: false } result
                ? result.GetValueOrDefault<object>()
                : null;
            var isUnset = unset.Contains(setting.Name);
            if (value is not null && (isUnset || unset.Contains(setting.Group)))
                throw new UsageException($"{setting.Flag.Name} is both given and unset.");
            if (value is null && !isUnset)
                continue;

            var parent = setting.Group is null ? patch : patch[setting.Group] ??= new JsonObject();
            parent[setting.Field] = JsonSerializer.SerializeToNode(value);
        }

        if (given.GetValue(noCpm) && !patch.TryAdd("cpm", false))
            throw new UsageException("Give only one of --cpm, --no-cpm and --unset cpm.");
        foreach (var group in Groups.Intersect(unset))
            patch[group] = null;
        return patch;
    }

    private void AddBudget()
    {
        const string Group = "budget";
        AddNumber("--budget-total", "The most to spend in all. With no end it is a cap, and is not paced.", Group);
        AddNumber("--budget-daily", "The most to spend in a day.", Group);
        Add(Flags.Time("--budget-start", "Make no bid before this."), Group);
        Add(Flags.Time("--budget-end", "Make no bid from this on."), Group);
        Add(
            Flags.Text("--budget-time-zone", "NAME", "Where a day begins, such as America/New_York. Default UTC."),
            Group
        );
        Add(Flags.Choice("--budget-objective", "What to buy the most of. Default surplus.", Budget.Objectives), Group);
        Add(
            Flags.Choice(
                "--budget-reserve",
                "What a bid holds until its outcome comes. Default price, the hard cap.",
                Budget.Reserves
            ),
            Group
        );
    }

    private void AddNumber(string name, string description, string? group = null) =>
        Add(Flags.Number<double>(name, description), group);

    private void Add(Option flag, string? group = null) => settings.Add(new(flag, group));

    /// <summary><paramref name="Group"/> is the object that the field is in, and the first word of the flag.</summary>
    private sealed record Setting(Option Flag, string? Group)
    {
        public string Name => Flag.Name[2..];

        public string Field
        {
            get
            {
                var words = Name.Split('-')[(Group is null ? 0 : 1)..];
                return words[0] + string.Concat(words[1..].Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
            }
        }
    }
}
