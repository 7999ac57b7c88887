using System.ComponentModel.DataAnnotations;
using Microsoft.Extensions.Configuration;

namespace BidOrleans;

/// <summary>Reads settings before anything starts, so that a bad one is a single clear line.</summary>
internal static class Settings
{
    public static T Read<T>(IConfiguration section) where T : class, new()
    {
        try
        {
            var settings = section.Get<T>() ?? new();
            Validator.ValidateObject(settings, new(settings), validateAllProperties: true);
            return settings;
        }
        catch (Exception failure) when (failure is ValidationException or InvalidOperationException)
        {
            throw new SettingsException(failure.Message);
        }
    }
}

/// <summary>A setting cannot be used, for the reason in the message, which holds no secret.</summary>
internal sealed class SettingsException(string message) : InvalidOperationException(message);
