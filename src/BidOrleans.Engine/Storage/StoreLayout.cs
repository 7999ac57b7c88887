using System.Globalization;

namespace BidOrleans.Storage;

/// <summary>Where things are in a store.</summary>
internal static class StoreLayout
{
    public const string TicketKey = "keys/ticket";
    public const string Catalog = "catalog/";

    // Azure drops a final dot from a blob's name, and an id may end in one.
    private const string CatalogSuffix = "!";

    public static string CatalogEntry(string campaign) => Catalog + campaign + CatalogSuffix;

    public static string CampaignOf(string catalogEntry) => catalogEntry[Catalog.Length..^CatalogSuffix.Length];

    /// <summary>The prefix of the files that list a market's members, each named as in the catalog.</summary>
    public static string Members(string market) => $"markets/{market}{CatalogSuffix}/";

    public static string Member(string market, string campaign) => Members(market) + campaign + CatalogSuffix;

    public static string MemberOf(string market, string file) => file[Members(market).Length..^CatalogSuffix.Length];

    public static string Folder(string campaign, long incarnation) =>
        string.Create(CultureInfo.InvariantCulture, $"campaigns/{campaign}-{incarnation:x16}");

    public static string Model(string folder, string file = "") => $"{folder}/models/{file}";

    /// <summary>Unique, so that two trainers never write one name; and in the order of fits, so that leftovers can be told.</summary>
    public static string NewModelFile(long fitted, string kind, Random random) =>
        $"{ModelFileOrder(fitted)}-{random.GetHexString(32, lowercase: true)}.{kind}";

    public static string ModelFileOrder(long fitted) => fitted.ToString("D19", CultureInfo.InvariantCulture);
}
